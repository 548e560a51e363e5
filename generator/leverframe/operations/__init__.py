"""Working a station: simulation, the panel and traffic. They use a station, and it does not know them."""
