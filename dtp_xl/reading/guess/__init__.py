"""Guesses the recipe from the tables and their roles. Here, captions propose the options."""
