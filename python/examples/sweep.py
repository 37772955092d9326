"""How does the merger depend on the eccentricity? A survey with Dask.

python sweep.py                       # on this machine's cores
python sweep.py tcp://scheduler:8786  # on a cluster, whose workers have rwz installed
"""

import sys

import rwz
from dask.distributed import Client, LocalCluster

ECCENTRICITIES = [0.1, 0.3, 0.5, 0.7]


def merger(e: float) -> rwz.Run:
    # Dask shares out the cores, so each run takes one.
    return rwz.inspiral(nu=1e-2, p=7.2 + e, e=e, modes=[(2, 2)], threads=1)


def connect(arguments: list[str]) -> Client:
    cluster = arguments[0] if arguments else LocalCluster(host="127.0.0.1", dashboard_address=None)
    return Client(cluster)


def main() -> None:
    with connect(sys.argv[1:]) as client:
        runs = client.gather(client.map(merger, ECCENTRICITIES))
    print("e passages peak_amplitude")
    for e, run in zip(ECCENTRICITIES, runs, strict=True):
        print(e, run.summary["passages"], f"{run.summary['modes'][0]['peak_amplitude']:.6f}")


if __name__ == "__main__":
    main()
