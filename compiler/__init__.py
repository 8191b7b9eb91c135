"""From axioms and rules to a Datalog program with its facts, and the build folder that holds it."""
