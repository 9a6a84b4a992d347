"""ITLinQ (Naderializadeh and Avestimehr 2014): keep a link while interference is weak beside its signal."""

import numpy as np

from sinrlab.model.network import Network
from sinrlab.model.units import DB_PER_LG
from sinrlab.solving.job import Answer, Job

_LG_M = 25 / DB_PER_LG
_ETA = 0.7


def run(network: Network, job: Job) -> Answer:
    lg_snr = network.lg_power - network.row_lg_noise
    kept = np.empty(0, np.int64)
    for v in np.argsort(-network.weight, kind="stable"):
        # An affectance times its victim's SNR is the interference over the noise.
        heard = network.lg_affectance(kept, v) + lg_snr[v]
        caused = network.lg_affectance(v, kept) + lg_snr[kept]
        if (np.maximum(heard, caused) <= _LG_M + _ETA * lg_snr[v]).all():
            kept = np.append(kept, v)
    return Answer([kept])
