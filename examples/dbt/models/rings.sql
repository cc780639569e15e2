SELECT * FROM maximal_bicliques('{{ ref("reviews") }}', min_left := 2, min_right := 2)
