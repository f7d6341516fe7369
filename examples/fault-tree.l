/* A fault tree for a cooling system. Its minimal cut sets are the least sets of failures that stop the cooling.
   l2asp whatif examples/fault-tree.l -q no_cooling --add failed
   l2asp test examples/fault-tree.l */

type pump = {main_pump, standby_pump}.
type sensor = {inlet_sensor, core_sensor, outlet_sensor}.
type part = pump + sensor + {grid, generator, valve}.

// Nothing has failed yet. `whatif` and the tests add failures.
input failed(part).

no_cooling if no_flow or no_power or no_demand.

no_flow if failed(every pump) or failed(valve).
no_power if failed(grid) and failed(generator).

// The sensors vote, two out of three.
no_demand if |{failed(sensor S)}| >= 2.

describe no_cooling as "Cooling is lost".
describe failed(P) as "{P} has failed".

test "a sound system cools" expect not no_cooling.
test "one of each kind may fail"
    with failed(main_pump), failed(grid), failed(core_sensor)
    expect not no_cooling.
test "both pumps may not" with failed(main_pump), failed(standby_pump) expect no_cooling.
test "two sensors outvote the third"
    with failed(inlet_sensor), failed(core_sensor)
    expect no_cooling.
test "the valve is a single point of failure" with failed(valve) expect no_cooling.
