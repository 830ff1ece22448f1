"""The kit that draws and runs any template."""
