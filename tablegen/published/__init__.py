"""The tables as the papers print them, held against exact values."""
