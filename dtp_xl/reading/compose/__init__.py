"""Stage 4: only now are the values read, so that a typing slip is reported as one."""
