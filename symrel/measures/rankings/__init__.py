"""How much each part matters."""
