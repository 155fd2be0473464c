"""What traffic engineering is worth in nines: four routers on the same hardware and failures.

Run: python analysis/routers.py
"""

import netavail

ROUTERS = ("single", "ecmp", "tunnels", "optimal")
# Each way on every link. ECMP needs 2,195 to survive any one cut, and the optimum 1,478.5.
CAPACITIES = (1800, 2000, 2400)


def main(capacities=CAPACITIES, states=1000) -> None:
    network = netavail.read_network("sndlib/polska")
    print(f"| Capacity | {' | '.join(ROUTERS)} |\n|{' --- |' * (1 + len(ROUTERS))}")
    for capacity in capacities:
        cells = []
        for routing in ROUTERS:
            scenario = netavail.Scenario(
                network, preset="backbone", capacity=capacity, routing=routing
            )
            result = netavail.availability(
                scenario, method="bounded", states=states, trials=states, per_demand=False, seed=1
            )
            cells.append(f"{result.nines.value:.2f} nines: {result.unavailability}")
        print(f"| {capacity:,} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
