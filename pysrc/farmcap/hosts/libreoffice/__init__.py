"""LibreOffice Calc: its profile, its relay script and its worker."""
