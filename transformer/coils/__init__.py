"""The coils' worked-out sizes, and the sheet that a shop winds from."""
