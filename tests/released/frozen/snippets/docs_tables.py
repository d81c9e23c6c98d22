# %% 1
from eumetric import bycatch, tables

catch = bycatch.read_catch("mine/catch.csv")
result = bycatch.yield_loss(bycatch.read_stock("mine"), catch)
tables.write_csv(result.cells, "cells.csv")

# %% 2
columns = {"age": tables.Number(whole=True), "share": tables.Proportion()}
table = tables.read(tables.find(folder, "ages"), columns, key=["age"])
table.require_consecutive("age")
table.require_sum_to_one("share")
