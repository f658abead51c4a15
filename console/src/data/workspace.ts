import { createContext, useContext } from 'react';
import type { Folder, Grant, Schema, Session } from './api.ts';
import { dimParameter, isWithinDim, type Point, pointOf } from './points.ts';

export type Action = Grant['actions'][number];
/** `null` is the place of the roots. */
export type Target = Pick<Folder, 'id' | 'path' | 'ancestors'> | null;

/** The caller and the current point. The rights only decide what is offered; the service enforces them. */
export class Workspace {
  /** The point, as requests name it. */
  readonly dim: string | undefined;

  constructor(
    readonly session: Session,
    readonly schema: Schema,
    readonly point: Point,
  ) {
    this.dim = dimParameter(point);
  }

  get hasPoints(): boolean {
    return this.schema.points.length > 1;
  }

  may(action: Action, target: Target, point = this.point): boolean {
    const holdsHere = ({ actions, under, points }: Grant): boolean =>
      actions.includes(action) && covers(under, target) && (points?.some((dim) => isWithinDim(point.dim, dim)) ?? true);
    return this.session.admin || this.session.grants.some(holdsHere);
  }

  /** The right at every point, which a change such as a move needs. */
  mayEverywhere(action: Action, target: Target): boolean {
    return this.schema.points.every((point) => this.may(action, target, point));
  }

  /**
   * The point at which an edit of the node is written. In the default language, a file for all languages is edited as
   * such. Otherwise that language would get an edition of its own, and later uploads would miss the others.
   */
  dimToEdit(node: Folder): string | undefined {
    const isForAll = node.file && Object.keys(node.variant).length === 0 && this.mayEverywhere('edit', node);
    return isForAll && this.dim && this.point.label === pointOf(this.schema, '').label ? 'none' : this.dim;
  }

  maySomewhere(action: Action): boolean {
    return this.session.admin || this.session.grants.some(({ actions }) => actions.includes(action));
  }
}

function covers(under: string, target: Target): boolean {
  if (under === '/') return true;
  if (!target) return false;
  return `${target.path}/`.startsWith(`${under}/`) || [target, ...target.ancestors].some(({ id }) => id === under);
}

export const WorkspaceContext = createContext<Workspace | null>(null);

export function useWorkspace(): Workspace {
  return useContext(WorkspaceContext) as Workspace;
}
