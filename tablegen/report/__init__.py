"""Text, tables and plots out."""
