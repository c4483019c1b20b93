"""What a report shows, decided once. The terminal, the page, the PDF and the station only draw it."""
