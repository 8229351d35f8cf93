"""Opens exports with readers that are not Rigdeck's. Takes [[format, path], ...] as JSON, and prints what each holds."""

import glob
import hashlib
import json
import sys

import numpy as np


def sha256(rows, dtype):
    return hashlib.sha256(np.ascontiguousarray(rows, dtype=dtype).tobytes()).hexdigest()


def through_neo(readers):
    rows = []
    for reader in readers:
        reader.parse_header()
        rows.append(reader.get_analogsignal_chunk(stream_index=0))
    return np.concatenate(rows), readers[0].get_signal_sampling_rate(0)


def raw(path):
    from neo.rawio import RawBinarySignalRawIO

    with open(path + ".json", encoding="utf-8") as file:
        about = json.load(file)
    reader = RawBinarySignalRawIO(path, about["dtype"], about["sampleRate"], about["channelCount"])
    rows, rate = through_neo([reader])
    return {"amplifier": sha256(rows, "<i2"), "rate": rate}


def neuroscope(folder):
    from neo.rawio import NeuroScopeRawIO

    rows, rate = through_neo([NeuroScopeRawIO(path) for path in glob.glob(folder + "/*.xml")])
    return {"amplifier": sha256(rows, "<i2"), "rate": rate}


def traditional(folder):
    from neo.rawio import IntanRawIO

    rows, rate = through_neo([IntanRawIO(path) for path in sorted(glob.glob(folder + "/*.rhd"))])
    return {"amplifier": sha256(rows.astype(int) - 32768, "<i2"), "rate": float(rate)}


def dat_folders(pattern):
    """Neo before 0.13 opens neither folder layout, so NumPy reads them."""

    def read(folder):
        pieces = []
        for piece in sorted(glob.glob(folder + "/*/")):
            samples = len(np.fromfile(piece + "time.dat", "<i4"))
            files = sorted(glob.glob(piece + pattern))
            pieces.append(np.hstack([np.fromfile(file, "<i2").reshape(samples, -1) for file in files]))
        return {"amplifier": sha256(np.concatenate(pieces), "<i2")}

    return read


def mat(path):
    from scipy.io import loadmat

    variables = {name: value for name, value in loadmat(path).items() if not name.startswith("__")}
    scales = {"amplifier": 0.195, "aux_input": 37.4e-6, "supply_voltage": 74.8e-6, "temp_sensor": 0.01}
    found = {"shapes": {name: value.shape for name, value in variables.items()}}
    for name, value in variables.items():
        if name.endswith("_data"):
            counts = np.rint(value.T / scales.get(name[:-5], 1)).astype(int)
            found[name[:-5]] = sha256(counts, "<i2")
            found[name] = value[0, :4].tolist()
        elif name.startswith("t_"):
            found[name] = value[0, [0, -1]].tolist()
        elif value.dtype.names:
            found[name] = [{field: "".join(item[field]) if item[field].dtype.kind == "U" else item[field].item()
                            for field in value.dtype.names} for item in value[0]]
    found["rate"] = found["frequency_parameters"][0]["amplifier_sample_rate"]
    return found


def nwb(path):
    import h5py

    def plain(value):
        if isinstance(value, h5py.Reference):
            return file[value].name
        if isinstance(value, np.ndarray):
            return [plain(item) for item in value]
        if isinstance(value, np.generic):
            return None if np.isnan(value) else value.item()
        return value.decode() if isinstance(value, bytes) else value

    def tree(node):
        found = {"@" + name: plain(value) for name, value in node.attrs.items()}
        if isinstance(node, h5py.Group):
            return {**found, **{name: tree(child) for name, child in node.items()}}
        if node.chunks and node.ndim == 2:
            return {**found, "shape": node.shape, "sha256": sha256(node[()], "<i2")}
        return {**found, "value": plain(node[()])}

    with h5py.File(path) as file:
        found = tree(file)
    series = found["acquisition"].get("ElectricalSeries")
    return {**found, "amplifier": series["data"]["sha256"]} if series else found


def nwb_schema(path):
    import pynwb

    with pynwb.NWBHDF5IO(path, "r") as io:
        errors = [str(error) for error in pynwb.validate(io=io)]
        return {"errors": errors, "series": sorted(io.read().acquisition)}


READERS = {
    "raw": raw,
    "neuroscope": neuroscope,
    "traditional": traditional,
    "per-signal": dat_folders("amplifier.dat"),
    "per-channel": dat_folders("amp-*.dat"),
    "mat": mat,
    "nwb": nwb,
    "nwb-schema": nwb_schema,
}

print(json.dumps([READERS[kind](path) for kind, path in json.load(sys.stdin)]))
