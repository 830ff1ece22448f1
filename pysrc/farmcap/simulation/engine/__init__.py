"""One year's loss, simulated: the parameters, the samplers and the risk measures."""
