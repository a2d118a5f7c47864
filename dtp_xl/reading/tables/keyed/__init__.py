"""A second way to find tables, for data as databases keep it: by the keys that lists share."""
