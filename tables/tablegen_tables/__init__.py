"""The shipped Parquet tables. `scripts/rebuild_tables.py` makes them."""
