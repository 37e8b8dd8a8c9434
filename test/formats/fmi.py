"""Loads plant.fmu as an importer would, by its description alone."""
import ctypes as c
import zipfile
from xml.etree import ElementTree

import numpy as np
from scipy.integrate import solve_ivp

zipfile.ZipFile("plant.fmu").extractall("unit")
description = ElementTree.parse("unit/modelDescription.xml").getroot()
variables = list(description.iter("ScalarVariable"))
references = {each.get("name"): int(each.get("valueReference")) for each in variables}
order = len(description.findall("ModelStructure/Derivatives/Unknown"))
library = c.CDLL(f"./unit/binaries/linux64/{description.find('CoSimulation').get('modelIdentifier')}.so")
library.fmi2Instantiate.restype = c.c_void_p
MODEL_EXCHANGE, CO_SIMULATION = 0, 1


class Unit:
    def __init__(self, kind, **start):
        guid = description.get("guid").encode()
        self.instance = c.c_void_p(library.fmi2Instantiate(b"unit", kind, guid, b"", (c.c_void_p * 5)(), 0, 0))
        self.call("SetupExperiment", 0, c.c_double(0), c.c_double(0), 0, c.c_double(0))
        self.set(**start)
        self.call("EnterInitializationMode")
        self.call("ExitInitializationMode")
        if kind == MODEL_EXCHANGE:
            self.call("NewDiscreteStates", (c.c_double * 4)())
            self.call("EnterContinuousTimeMode")

    def call(self, name, *arguments):
        status = getattr(library, "fmi2" + name)(self.instance, *arguments)
        if status != 0:
            raise RuntimeError(f"fmi2{name} gave {status}")

    def set(self, **values):
        for name, value in values.items():
            self.call("SetReal", c.byref(c.c_uint(references[name])), c.c_size_t(1), c.byref(c.c_double(value)))

    def get(self, name):
        value = c.c_double()
        self.call("GetReal", c.byref(c.c_uint(references[name])), c.c_size_t(1), c.byref(value))
        return value.value

    def states(self, name, values=()):
        array = (c.c_double * order)(*values)
        self.call(name, array, c.c_size_t(order))
        return np.array(array)

    def step(self, time, h):
        self.call("DoStep", c.c_double(time), c.c_double(h), 1)


def exchanged(inputs, output, times):
    """An output at `times`, with SciPy as the solver. `inputs` gives their values by name at a time."""
    unit = Unit(MODEL_EXCHANGE)

    def at(t, x):
        unit.call("SetTime", c.c_double(t))
        unit.set(**inputs(t))
        unit.states("SetContinuousStates", x)
        return unit

    rate = lambda t, x: at(t, x).states("GetDerivatives")
    run = solve_ivp(rate, (0, times[-1]), unit.states("GetContinuousStates"), "LSODA", times, rtol=1e-9, atol=1e-12)
    return [at(t, x).get(output) for t, x in zip(times, run.y.T)]


def cosimulated(inputs, output, times, parts=200):
    """The same by the unit's own solver, with each input held at its value in the middle of a step."""
    unit, outputs = Unit(CO_SIMULATION), []
    for start, end in zip([0, *times], times):
        h = (end - start) / parts
        for t in start + h * np.arange(parts):
            unit.set(**inputs(t + h / 2))
            unit.step(t, h)
        unit.set(**inputs(end))
        outputs.append(unit.get(output))
    return outputs
