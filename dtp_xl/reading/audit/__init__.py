"""Checks a finished reading against the cells. It takes nothing that the reader says on trust."""
