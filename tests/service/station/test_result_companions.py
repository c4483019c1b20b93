def test_a_header_waits_for_its_results(station):
    station.write("a_hdr.txt", "header")
    assert station.run(10) == []
    station.write("a_chr.txt", "results")
    assert station.run(40) == ["results+header"]
