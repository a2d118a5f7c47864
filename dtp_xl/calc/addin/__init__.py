"""Builds, installs and checks the extension."""
