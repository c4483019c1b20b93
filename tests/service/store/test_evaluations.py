import flanklab
from service.store.evaluations.tables import CharacteristicRow, FlankRollRow
from service.store.measurements.tables import MeasurementRow
from tests.service.support import gear, queue_job, rows, run_queued_jobs


def test_every_figure_is_also_a_row(database):
    queue_job(database, gear(scale=4))
    run_queued_jobs(database)

    expected = flanklab.evaluate(flanklab.read(gear(scale=4)))
    (measurement,) = rows(database, MeasurementRow)
    stored = sorted(rows(database, CharacteristicRow), key=lambda row: row.position)
    assert (measurement.verdict, measurement.class_achieved) == ("fail", expected.class_achieved)
    assert {row.evaluation_id for row in stored} == {measurement.evaluation_id}
    assert [
        (row.name, row.flank, row.tooth, row.value_um, row.upper_um, row.class_achieved, row.ok) for row in stored
    ] == [
        (each.name, each.flank, each.tooth, each.value_um, each.upper_um, each.class_, each.ok)
        for each in expected.characteristics
    ]
    assert {row.flank: row.dynamic_um_per_rad2 for row in rows(database, FlankRollRow)} == {
        flank: roll.dynamic_um_per_rad2 for flank, roll in expected.single_flank.items()
    }
