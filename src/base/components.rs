//! What hangs together: disjoint sets, and strongly connected components.
//!
//! `petgraph` is not used. With the copy into its graph, the components of Chicago and Milan took 1.1 to 3.4 times as
//! long.

/// The numbers below a bound, in groups that can be joined.
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(count: usize) -> UnionFind {
        UnionFind((0..count as u32).collect())
    }

    /// The least member of a number's group.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}

/// Names the strongly connected component of each node by one of its nodes. Gabow's algorithm, without recursion.
pub fn strong_components<I: Iterator<Item = usize>>(nodes: usize, onward: impl Fn(usize) -> I) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let mut component = vec![NONE; nodes];
    let mut depth = vec![NONE; nodes];
    let mut unassigned: Vec<u32> = Vec::new();
    let mut roots = Vec::new();
    let mut path = Vec::new();
    for start in 0..nodes {
        if depth[start] == NONE {
            path.push((start, onward(start)));
        }
        while let Some((node, rest)) = path.last_mut() {
            let node = *node;
            if depth[node] == NONE {
                depth[node] = unassigned.len() as u32;
                roots.push(depth[node]);
                unassigned.push(node as u32);
            }
            match rest.find(|next| component[*next] == NONE) {
                Some(next) if depth[next] == NONE => path.push((next, onward(next))),
                Some(next) => roots.truncate(roots.partition_point(|root| *root <= depth[next])),
                None => {
                    path.pop();
                    if roots.pop_if(|root| *root == depth[node]).is_some() {
                        for member in unassigned.drain(depth[node] as usize..) {
                            component[member as usize] = node as u32;
                        }
                    }
                }
            }
        }
    }
    component
}
