# %% 1
scenario = coast.read_crisp("base.opt")
run = coast.simulate(scenario)
run.stocks, run.fisheries

mended = coast.read_crisp("base.opt", corrected=True)
games = coast.monte_carlo(coast.read_crisp("monte.opt"), games=1000, seed=1)
