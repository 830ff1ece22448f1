"""Excel, LibreOffice Calc, building the workbooks and installing the add-in."""
