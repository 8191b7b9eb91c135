"""Restaurant menus: spreadsheets as ontologies, and the questions of diners as class expressions."""
