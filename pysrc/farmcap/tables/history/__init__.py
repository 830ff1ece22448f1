"""Yearly series: a lender's defaults and losses, and county prices and yields."""
