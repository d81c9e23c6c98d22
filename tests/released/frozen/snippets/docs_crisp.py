# %% 1
from eumetric import coast

scenario = coast.read_crisp("base.opt")  # corrected=True switches the defects off
run = coast.simulate(scenario)
games = coast.monte_carlo(coast.read_crisp("monte.opt"), games=1000, seed=1)
