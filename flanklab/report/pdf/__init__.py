"""The inspection protocol as a vector PDF on A4. Importing this loads ReportLab."""

from flanklab.report.pdf.document import protocol_pdf
from flanklab.report.pdf.subject import Source, Subject

__all__ = ["Source", "Subject", "protocol_pdf"]
