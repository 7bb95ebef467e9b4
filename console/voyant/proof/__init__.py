"""The prover: decides a station's guarantees and hazards, and writes counterexamples as scripts.

Each layer imports only those after it: the modules here run the searches and report on them, `counterexample`
replays a trace on the simulator, `model` encodes a station, and `engine` is the model checker.
"""
