"""Building the add-in and the templates."""
