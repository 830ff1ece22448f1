"""Capital reserves for loans and sectors (Brester and Watts)."""
