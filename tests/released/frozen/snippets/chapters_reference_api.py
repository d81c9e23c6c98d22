# %% 1
from eumetric import troll

stock = troll.funk_1983()
troll.yield_per_recruit(stock, [24, 28], 0.1, "moderate")
