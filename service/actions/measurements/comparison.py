"""A gear's measured single-flank curve beside its simulated one, from whichever uploads hold them."""

from sqlalchemy.orm import Session

from flanklab.meshing.curve_alignment import align_curves
from flanklab.model.curves import AlignedCurves
from flanklab.vocabulary import FLANKS, Flank
from service.actions.access import EVERYONE, Caller
from service.actions.measurements.documents import ComparedCurves
from service.actions.measurements.reading import find_evaluated
from service.store.evaluations.results import curves_of_job
from service.store.measurements.records import Selection, list_measurements
from service.store.measurements.tables import MeasurementRow

_MOST_CANDIDATES = 20


def get_comparison(caller: Caller, public_id: str) -> dict[Flank, ComparedCurves]:
    """Set each flank against the other kind of curve, from this gear's latest measurement that has one."""
    with caller.reading(EVERYONE) as session:
        return _compared(session, *find_evaluated(session, caller, public_id), caller.only_sent_by)


def _compared(session: Session, row: MeasurementRow, job_id: int, sent_by: str | None) -> dict[Flank, ComparedCurves]:
    own = curves_of_job(session, job_id=job_id)
    found = {flank: _labelled(curves, row, row) for flank, curves in own.comparison.items()}
    for other in _same_gear(session, row, sent_by):
        if not (wanted := own.single_flank.keys() - found.keys()):
            break
        theirs = curves_of_job(session, job_id=other.job_id) if other.job_id and other.status == "done" else own
        for flank in wanted & theirs.single_flank.keys():
            by_origin = {
                each.origin: (each, of)
                for each, of in ((own.single_flank[flank], row), (theirs.single_flank[flank], other))
            }
            if len(by_origin) == 2 and theirs.teeth == own.teeth:
                (measured, measured_in), (simulated, simulated_in) = by_origin["measured"], by_origin["simulated"]
                found[flank] = _labelled(
                    align_curves(measured.kinematic_um, simulated.kinematic_um), measured_in, simulated_in
                )
    return {flank: found[flank] for flank in FLANKS if flank in found}


def _same_gear(session: Session, row: MeasurementRow, sent_by: str | None) -> list[MeasurementRow]:
    """List the gear's other measurements, but none of another stage: the flanks were worked on in between."""
    if row.serial is None:
        return []
    selection = Selection(part=row.part_number, serial=row.serial, sent_by=sent_by)
    rows = list_measurements(session, selection=selection, limit=_MOST_CANDIDATES)
    return [
        other
        for other in rows
        if other.id != row.id
        and other.part_number == row.part_number
        and (other.stage or row.stage) == (row.stage or other.stage)
    ]


def _labelled(curves: AlignedCurves, measured: MeasurementRow, simulated: MeasurementRow) -> ComparedCurves:
    return ComparedCurves(**dict(curves), measured_id=measured.public_id, simulated_id=simulated.public_id)
