"""The files of one call that mean nothing alone, sorted out by their content before any is read."""

from collections.abc import Sequence
from dataclasses import replace

from flanklab.errors import InputError
from flanklab.readers.results.gear_pro_table import is_feature_table
from flanklab.readers.results.qdas_syntax import is_description, is_values
from flanklab.readers.source import SourceFile


def files_to_read(files: Sequence[SourceFile]) -> Sequence[SourceFile]:
    """Leave out GEAR PRO's table of features, and make one file of Q-DAS values and their description."""
    distinct = list({each.content: each for each in reversed(files)}.values())
    features = {each.content for each in distinct if is_feature_table(each.text)}
    if len(features) < len(distinct):
        files = [each for each in files if each.content not in features]
    descriptions = [each for each in distinct if is_description(each.text)]
    values = [each for each in distinct if is_values(each.text, beside_description=True)]
    if not (descriptions and values):
        # Values that were joined to their description by hand need it no more.
        whole = [each.text for each in distinct if each not in descriptions]
        spare = [each.content for each in descriptions if any(text.startswith(each.text) for text in whole)]
        return [each for each in files if each.content not in spare]
    if len(descriptions) > 1 or len(values) > 1:
        raise InputError("one .dfd goes with one .dfx: give each pair by itself", file=values[0].name)
    described = replace(values[0], description=descriptions[0])
    return [
        described if each.content == described.content else each
        for each in files
        if each.content != descriptions[0].content
    ]
