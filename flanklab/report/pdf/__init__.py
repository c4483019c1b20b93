"""The inspection protocol as a vector PDF on A4. Importing this loads Matplotlib."""

from flanklab.report.pdf.document import protocol_pdf
from flanklab.report.pdf.subject import Source, Subject

__all__ = ["Source", "Subject", "protocol_pdf"]
