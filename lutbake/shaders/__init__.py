"""Pipelines as source code for GPUs, printed from the same formulas that the CPU runs.

`program` traces a pipeline into functions, `writer` turns each into statements, and a module of
`languages` spells them. `export` joins the three.
"""
