"""Excel Solver and OpenSolver models: names, formulas, a linear model, and then a Problem."""
