"""What-ifs: from a sentence such as "close Glasgow" to a changed problem."""
