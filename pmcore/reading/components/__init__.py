"""The parts that the free text of work orders names, learnt from the texts themselves."""
