import {
  type Announcements,
  closestCenter,
  DndContext,
  KeyboardSensor,
  PointerSensor,
  useSensor,
  useSensors,
} from '@dnd-kit/core';
import {
  SortableContext,
  sortableKeyboardCoordinates,
  useSortable,
  verticalListSortingStrategy,
} from '@dnd-kit/sortable';
import { GripVertical } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../ui/button.tsx';

interface Row {
  id: string;
  name: string;
  content: ReactNode;
}

/** A list that is reordered by dragging a row's handle, or with Space and the arrow keys on it. */
export default function SortableList({
  rows,
  onMove,
}: {
  rows: Row[];
  onMove(from: number, to: number): unknown;
}): ReactNode {
  const sensors = useSensors(
    useSensor(PointerSensor),
    useSensor(KeyboardSensor, { coordinateGetter: sortableKeyboardCoordinates }),
  );
  const indexOf = ({ id }: { id: string | number }): number => rows.findIndex((row) => row.id === id);
  const announcements: Announcements = {
    onDragStart: ({ active }) => `Picked up ${rows[indexOf(active)]?.name}.`,
    onDragOver: ({ over }) => (over ? `At place ${indexOf(over) + 1} of ${rows.length}.` : undefined),
    onDragEnd: () => 'Dropped.',
    onDragCancel: () => 'Put back.',
  };
  return (
    <DndContext
      sensors={sensors}
      collisionDetection={closestCenter}
      accessibility={{ announcements }}
      onDragEnd={({ active, over }) => over && over.id !== active.id && onMove(indexOf(active), indexOf(over))}
    >
      <SortableContext items={rows} strategy={verticalListSortingStrategy}>
        <ul className="lines">
          {rows.map((row) => (
            <SortableRow key={row.id} {...row} />
          ))}
        </ul>
      </SortableContext>
    </DndContext>
  );
}

function SortableRow({ id, name, content }: Row): ReactNode {
  const { setNodeRef, attributes, listeners, transform, transition } = useSortable({ id });
  return (
    <li ref={setNodeRef} style={{ transform: transform ? `translateY(${transform.y}px)` : undefined, transition }}>
      <Button className="handle" icon={GripVertical} label={`Reorder ${name}`} {...attributes} {...listeners} />
      {content}
    </li>
  );
}
