import { type ComplexVector, copyInto } from '../../complex';
import { zeroVector } from '../../dense/slab';
import { NO_VALUES } from './shifted';

/** Arrays kept for reuse, since fresh memory costs more than a banded factorisation. It dies with its pencil. */
export class Pool {
  private readonly spare = new Map<number, Float64Array[]>();

  /** The array holds arbitrary numbers. */
  take(length: number): Float64Array {
    return this.spare.get(length)?.pop() ?? zeroVector(length);
  }

  give(array: Float64Array): void {
    const shelf = this.spare.get(array.length);
    if (shelf) shelf.push(array);
    else this.spare.set(array.length, [array]);
  }

  takeVector(length: number, isComplex: boolean): ComplexVector {
    return { re: this.take(length), im: isComplex ? this.take(length) : NO_VALUES };
  }

  copyOf(x: ComplexVector): ComplexVector {
    return copyInto(this.takeVector(x.re.length, x.im.length > 0), x);
  }

  giveVectors(...vectors: ComplexVector[]): void {
    for (const { re, im } of vectors) {
      this.give(re);
      if (im.length > 0) this.give(im);
    }
  }
}
