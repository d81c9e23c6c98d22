# %% 1
from eumetric import troll

stock = troll.read_stock("my_stock")
troll.yield_per_recruit(stock, size_limit_in=[12, 16], f_monthly=0.1, hooking=0.1)  # kg
