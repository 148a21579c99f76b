import { Component, type ComponentClass, type FunctionComponent, h } from 'preact';

type Sameness<Props> = { [Name in keyof Props]?: (shown: Props[Name], next: Props[Name]) => boolean };

/**
 * Renders again only when a prop differs from the one on show: by identity, or by its test in `same`.
 * Preact's own is in preact/compat, which changes how every element behaves.
 */
export function memo<Props extends object>(
  View: FunctionComponent<Props>,
  same: Sameness<Props> = {},
): ComponentClass<Props> {
  return class extends Component<Props> {
    shown: Props = this.props;

    override shouldComponentUpdate(next: Props) {
      const names = Object.keys({ ...this.shown, ...next }) as (keyof Props)[];
      return names.some((name) => !(same[name] ?? Object.is)(this.shown[name], next[name]));
    }

    render(props: Props) {
      this.shown = props;
      return h(View, props);
    }
  };
}

export const sameItems = <Item>(a: Item[], b: Item[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);
