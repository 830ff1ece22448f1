"""Small synthetic tables for the dairy and crop workbooks."""

from farmcap.samples.insurance import synthetic_weather, synthetic_yields

HEADER, *DAYS = (row[:3] for row in synthetic_weather()[1 : 2 + 6 * 85])
COUNTIES, FARMS = (table[1:] for table in synthetic_yields(40))
