"""Made-up result files in the layouts of GEAR PRO and Q-DAS."""

from datetime import UTC, datetime

import flanklab
from flanklab.export.qdas import dfq_pieces
from flanklab.export.record import Record

COLUMNS = ("planid", "partnb", "id", "actual", "nominal", "uppertol", "lowertol", "comment", "idsymbol", "idshort")
# By a short key: id, actual, nominal, uppertol, lowertol, idsymbol, idshort.
ROWS = {
    "top": ("Profile slope (fHa) (-2.00; 5; Right-Drive)", "0.0041", "0.0", "0.005", "-0.003", "632", "fHa_2_5R"),
    "mid": ("Profile slope (fHa) (-10.00; 5; Right-Drive)", "-0.0012", "0.0", "0.005", "-0.003", "632", "fHa10_5R"),
    "low": ("Profile slope (fHa) (-18.00; 5; Right-Drive)", "0.0007", "0.0", "0.005", "-0.003", "632", "fHa18_5R"),
    "Cb": ("Lead crown (Cb) (72.00; 5; Left-Coast)", "0.0052", "0.006", "0.002", "-0.001", "642", "Cb_72_5L"),
    "fp": ("Pitch (fp) (pos: 72.00 -10.00; Left-Coast 3)", "0.0033", "0.0", "0.009", "0.0", "601", "kfp_10_L"),
    "Fp": ("Index (Fp) (pos: 72.00 -10.00; Left-Coast 3)", "0.0140", "0.0", "0.030", "0.0", "604", "Fp_10_L"),
    "Fr": ("Runout (Fr) (PID: 3)", "0.0110", "0.0", "0.025", "0.0", "660", "Fr_10"),
    "Ss": ("Thickness (Ss) (PID: 3)", "4.7010", "4.690", "0.020", "-0.020", "0", "Ss_10"),
    "MdK": ("Over balls (MdK) (PID: 3)", "80.120", "80.100", "0.050", "-0.050", "210", "MdK_10"),
}


def chr_rows(run="12", **actual):
    return [
        ("T-24", run, text, actual.get(key, value), nominal, above, below, "", code, short)
        for key, (text, value, nominal, above, below, code, short) in ROWS.items()
    ]


def table(*rows, separator="\t"):
    return "".join(separator.join(row) + "\r\n" for row in (*rows, ("END",)))


def chr_file(run="12", **actual):
    return table(COLUMNS, *chr_rows(run, **actual))


def hdr_file(run="12", **cells):
    cells = {"date": "2026-03-02", "time": "06:41:00", "dmesn": "9001", "lengthunit": "mm", "partsn": ""} | cells
    return table(("planid", "partnb", *cells), ("T-24", run, *cells.values()))


def fet_file(run="12"):
    return table(("planid", "partnb", "id", "idsymbol", "actx", "acty"), ("T-24", run, "Bore", "circle", "0.01", "0"))


def dfq_file(characteristics, *runs, unit="µm", part="T-24"):
    """`characteristics` gives lower and upper limit by name. Each run is one bare line of values."""
    lines = [f"K0100 {len(characteristics)}", f"K1001 {part}", f"K2142/0 {unit}"]
    for index, (name, (lower, upper)) in enumerate(characteristics.items(), 1):
        lines += [f"K2001/{index} {index}", f"K2002/{index} {name}", f"K2110/{index} {lower}", f"K2111/{index} {upper}"]
    for count, run in enumerate(runs, 1):
        lines += ["\x0f".join(map(str, run)), f"K0004/0 02.03.2026/06:{count % 60:02}:00", f"K0014/0 S{count}"]
    return "\r\n".join(lines) + "\r\n"


PLAN = {"fHa links Zahn 1": (-6, 6), "Fp rechts": ("", 30), "Fr": (0, 25), "Bohrung": (10, 20)}


def graded(text, part=None, **options):
    return flanklab.evaluate(flanklab.read(text.encode(), part), **options)


def exported(*evaluations):
    time = datetime(2026, 3, 2, 5, 41, 0, 250_000, tzinfo=UTC)
    labels = {"status": "done", "station": "cmm 50%41", "stage": "honed", "measured_at": time, "received_at": time}
    records = [
        Record(id=f"id{index}", part=each.part, serial=each.serial, evaluation=each, **labels)
        for index, each in enumerate(evaluations)
    ]
    return "".join(dfq_pieces(records, UTC))
