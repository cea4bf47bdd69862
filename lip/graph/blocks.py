"""Components, and their blocks: the bridges and the maximal 2-connected parts (Hopcroft and Tarjan, 1973)."""

from lip.graph.core import Graph


def components(graph: Graph) -> list[list[int]]:
    """The vertices of each component, the largest first."""
    seen = [False] * graph.num_vertices
    found = []
    for start in range(graph.num_vertices):
        if not seen[start]:
            seen[start] = True
            queue = [start]
            for v in queue:
                for w in graph.neighbours[v]:
                    if not seen[w]:
                        seen[w] = True
                        queue.append(w)
            found.append(queue)
    return sorted(found, key=len, reverse=True)


def blocks(graph: Graph, root: int) -> list[list[int]]:
    """The blocks of `root`'s component, in linear time and without recursion.

    Each starts with its vertex nearest to `root`, and comes after all the blocks that hang from its other vertices.
    """
    neighbours = graph.neighbours
    trail = [root]  # the visited vertices that are in no finished block
    place = {root: 0}  # in the trail; valid for all ancestors
    low = [0]  # for each vertex on the stack, the earliest place that its subtree has an edge to
    stack = [(root, iter(neighbours[root]))]
    found = []
    while stack:
        v, rest = stack[-1]
        for w in rest:
            if w not in place:
                place[w] = len(trail)
                low.append(len(trail))
                trail.append(w)
                stack.append((w, iter(neighbours[w])))
                break
            if place[w] < low[-1]:
                low[-1] = place[w]
        else:
            stack.pop()
            earliest = low.pop()
            if stack and earliest >= place[stack[-1][0]]:
                found.append([stack[-1][0], *trail[place[v] :]])
                del trail[place[v] :]
            elif stack:
                low[-1] = min(low[-1], earliest)
    return found
