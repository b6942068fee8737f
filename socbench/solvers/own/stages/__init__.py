"""The stages. Each takes the Search, and yields the attempts or answers that it makes."""
