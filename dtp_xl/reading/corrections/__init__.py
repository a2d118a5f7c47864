"""What was read, table by table, and the roles that the user has chosen instead."""
