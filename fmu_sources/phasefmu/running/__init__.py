"""From whatever names a model to a built FMU, a running instance, and a run through a table of inputs."""
