interface Props {
  label: string;
  tabs: { id: string; name: string; badge?: string }[];
  selected: string;
  onSelect(id: string): void;
}

export function Tabs({ label, tabs, selected, onSelect }: Props) {
  function move(event: KeyboardEvent, place: number) {
    const places = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 };
    if (!(event.key in places)) return;
    event.preventDefault();
    const next = (places[event.key as keyof typeof places] + tabs.length) % tabs.length;
    const button = (event.currentTarget as HTMLElement).parentElement?.children[next];
    (button as HTMLElement).focus();
    onSelect(tabs[next]?.id ?? selected);
  }
  return (
    <div role="tablist" aria-label={label}>
      {tabs.map(({ id, name, badge }, place) => (
        <button
          key={id}
          type="button"
          role="tab"
          aria-selected={id === selected}
          tabIndex={id === selected ? 0 : -1}
          onClick={() => onSelect(id)}
          onKeyDown={(event) => move(event, place)}
        >
          {name}
          {badge && <span class="badge">{badge}</span>}
        </button>
      ))}
    </div>
  );
}
