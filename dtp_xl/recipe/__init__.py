"""Which cells mean what, and the compiler that makes a Problem of that. No caption is read here.

a file, or rows on a sheet ──> Recipe ──locate──> Located ──compile──> Problem
                                  ^                  │ ^
                                  └─────describe─────┘ └── the reader's guess
"""
