import { counted } from '../../language/wording';
import { boundsOf, orderForIndex, outputIsFree, type Sizes } from '../../reduction/matching/bounds';
import type { Visibility } from '../../reduction/matching/ranks';
import type { Settings } from '../../reduction/matching/settings';
import { monomialCount } from '../../series/monomials';
import type { BoundDetails, BoundTerm, Checked, Method } from '../result';

/** The paper's bounds, with their formulas and what follows from them. */
export function explainBounds(
  sizes: Sizes,
  settings: Settings,
  working: BoundDetails['working'],
  visibility?: Visibility,
): Pick<Checked, 'bounds' | 'boundDetails'> {
  const { generator: sigma, inputs: m, outputs: p } = sizes;
  const { feedthrough, degree } = settings;
  const found = boundsOf(sizes, settings);
  const bounds = { I: found.methodOne, II: found.methodTwo };
  const less = (helps: boolean, ceiling: string): string => (helps ? `(${ceiling} − 1)` : ceiling);
  const first = feedthrough
    ? { formula: 'n ≥ σ − m', numbers: `${sigma} − ${m} ${sigma < m ? '< 0' : `= ${bounds.I}`}` }
    : { formula: 'n ≥ σ', numbers: `σ = ${sigma}` };
  const second: BoundTerm[] = [
    {
      label: 'degree 1',
      formula: `n ≥ p${less(feedthrough, '⌈σ/m⌉')}`,
      numbers: `${p}·${less(feedthrough, `⌈${sigma}/${m}⌉`)} = ${found.linear}`,
      order: found.linear,
      binds: found.linear === bounds.II,
    },
  ];
  if (degree > 1) {
    const [monomials, features, helps] = [
      monomialCount(sigma, degree),
      monomialCount(found.nonlinear + m, degree),
      outputIsFree(settings),
    ];
    second.push({
      label: `degree ${degree}`,
      formula: `n ≥ p${less(helps, '⌈N_κ/m_κ⌉')}`,
      numbers: `${p}·${less(helps, `⌈${monomials}/${features}⌉`)} = ${orderForIndex(p, Math.ceil(monomials / features), helps)} at n = ${found.nonlinear}`,
      order: found.nonlinear,
      binds: found.nonlinear === bounds.II,
    });
  }
  const terms = { I: [{ label: 'every degree', ...first, order: bounds.I, binds: true }], II: second };
  const differences = (['I', 'II'] as const).flatMap((method) =>
    difference(method, bounds[method], working[method], sizes, settings, visibility),
  );
  return {
    bounds,
    boundDetails: {
      terms,
      working,
      notes: [
        comparison(bounds, sizes, found.nonlinear > found.linear),
        ...differences,
        ...lowering(sizes, settings, bounds),
      ],
    },
  };
}

function comparison(bounds: Record<Method, number>, { inputs, outputs }: Sizes, degreeBinds: boolean): string {
  const sufficient = 'These orders are sufficient under the assumptions, not necessary.';
  if (bounds.I === bounds.II) return `Both methods give order ${bounds.I}. ${sufficient}`;
  if (bounds.II < bounds.I)
    return `Method II's bound is smaller, since it gains from having more inputs (${inputs}) than outputs (${outputs}). ${sufficient}`;
  const reason = degreeBinds
    ? "Method II's grows with the degree"
    : `Method II pays for each of the ${counted(outputs, 'output')}, and in whole multiples`;
  return `Method I's bound is smaller, since ${reason}. ${sufficient}`;
}

function difference(
  method: Method,
  bound: number,
  working: number | undefined,
  sizes: Sizes,
  settings: Settings,
  visibility?: Visibility,
): string[] {
  if (working === undefined || working === bound) return [];
  if (working < bound)
    return [`Method ${method} already matches this model at order ${working}, below its bound of ${bound}.`];
  const causes: [boolean, string][] = [
    [
      method === 'I' && (visibility?.inputRank ?? Infinity) < Math.min(sizes.inputs, sizes.generator),
      'U₁ lacks full rank',
    ],
    [
      method === 'II' && orderForIndex(sizes.outputs, visibility?.index ?? 0, settings.feedthrough) >= working,
      `the observability index is ${visibility?.index}`,
    ],
    [
      method === 'I' && settings.linear === 'output' && working <= sizes.outputs,
      'a linear output needs C of full row rank',
    ],
    [method === 'II' && settings.linear === 'state', 'a linear state equation needs Ω₁ of full column rank'],
    [method === 'II', 'the index of (Wₗ, S₁^⟨l⟩) is higher than the bound assumes'],
  ];
  const cause = causes.find(([applies]) => applies)?.[1] ?? 'the equations at the bound are too close to singular';
  return [`Method ${method} really needs order ${working}, not ${bound}: ${cause}.`];
}

function lowering(sizes: Sizes, settings: Settings, bounds: Record<Method, number>): string[] {
  const least = (otherSizes: Sizes, other: Settings): number => {
    const { methodOne, methodTwo } = boundsOf(otherSizes, other);
    return Math.min(methodOne, methodTwo);
  };
  const options: [string, number][] = [
    ['`feedthrough = true`', least(sizes, { ...settings, feedthrough: true })],
    ['`linear = auto`', least(sizes, { ...settings, linear: 'auto' })],
    [`\`degree = ${settings.degree - 1}\``, least(sizes, { ...settings, degree: Math.max(1, settings.degree - 1) })],
    ['one tone fewer', sizes.generator > 2 ? least({ ...sizes, generator: sizes.generator - 2 }, settings) : Infinity],
  ];
  const lower = options.filter(([, order]) => order < Math.min(bounds.I, bounds.II));
  return lower.length === 0
    ? []
    : [`The bound would fall ${lower.map(([change, order]) => `to ${order} with ${change}`).join(', or ')}.`];
}
