/** The laws of linear elements. */
import { addRow, branchOf, type Circuit, flow, type Law, NOWHERE } from '../circuit';

const RESISTORS: Law = {
  title: 'Resistors',
  nodes: ['a', 'b'],
  numbers: ['ohms'],
  flows: [flow('current', 'a', 'b', '$(a, b) ./ $ohms')],
};

export const CAPACITORS: Law = {
  title: 'Capacitors',
  nodes: ['a', 'b'],
  numbers: ['farads'],
  flows: [flow('charge', 'a', 'b', '$farads .* $(a, b)')],
};

/** The flux that a current makes in a branch is to that branch's equation what a charge is to a node's. */
const FLUXES: Law = {
  title: 'Inductances, each as the flux in one branch that the current of another makes',
  nodes: ['branch', 'by', 'zero'],
  numbers: ['henries'],
  flows: [flow('charge', 'branch', 'zero', '$henries .* $(by, zero)')],
};

const BRANCHES: Law = {
  title: 'Elements whose current is an unknown. Other tables add their voltage to the equation of the branch',
  nodes: ['plus', 'minus', 'branch', 'zero'],
  numbers: [],
  flows: [flow('current', 'plus', 'minus', '$(branch, zero)'), flow('current', 'zero', 'branch', '$(plus, minus)')],
};

export const CONTROLLED: Law = {
  title: 'Linear controlled sources',
  nodes: ['from', 'to', 'plus', 'minus'],
  numbers: ['gain'],
  flows: [flow('current', 'from', 'to', '$gain .* $(plus, minus)')],
};

export const BEHAVIOURAL: Law = {
  title: 'Sources with an expression',
  nodes: ['from', 'to'],
  numbers: [],
  flows: [flow('current', 'from', 'to', '$formula')],
};

export function addResistor(circuit: Circuit, name: string, nodes: readonly string[], ohms: number): void {
  addRow(circuit, 'R', RESISTORS, { name, nodes, numbers: [ohms] });
}

export function addCapacitor(circuit: Circuit, name: string, nodes: readonly string[], farads: number): void {
  if (farads !== 0) addRow(circuit, 'C', CAPACITORS, { name, nodes, numbers: [farads] });
}

export function addFlux(circuit: Circuit, name: string, [own, by]: readonly string[], henries: number): void {
  addRow(circuit, 'L', FLUXES, { name, nodes: [branchOf(own), branchOf(by), NOWHERE], numbers: [henries] });
}

/** Makes an element's current an unknown. A flow between the two nodes that this gives is the element's voltage. */
export function addBranch(circuit: Circuit, name: string, nodes: readonly string[]): [string, string] {
  addRow(circuit, 'branches', BRANCHES, { name, nodes: [...nodes, branchOf(name), NOWHERE], numbers: [] });
  return [branchOf(name), NOWHERE];
}
