"""The roles that change what is paid."""
