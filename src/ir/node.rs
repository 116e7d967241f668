//! Nodes and players.

use std::fmt;
use std::ops::{Index, IndexMut};

/// A node of one game, numbered from 0 in the order of the ids in its file.
///
/// [`Game::node`](crate::Game::node) and [`Game::id`](crate::Game::id) convert from and to those ids. A node
/// indexes a slice or a `Vec` directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

impl Node {
    /// Stands for "no node" in flat arrays, where an `Option` would double the size.
    pub(crate) const NONE: Node = Node(u32::MAX);

    /// The node's position, below the number of nodes in its game.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn at(index: usize) -> Node {
        debug_assert!(index < u32::MAX as usize);
        Node(index as u32)
    }

    pub(crate) fn range(count: usize) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + Clone {
        (0..count as u32).map(Node)
    }

    /// A list of node 0, in zeroed memory, which costs neither time nor room until it is written.
    pub(crate) fn zeroed(length: usize) -> Vec<Node> {
        vec![0; length].into_iter().map(Node).collect()
    }

    #[inline]
    pub(crate) fn some(self) -> Option<Node> {
        (self != Node::NONE).then_some(self)
    }
}

macro_rules! index_by_node {
    ($container:ty) => {
        impl<T> Index<Node> for $container {
            type Output = T;

            #[inline]
            fn index(&self, node: Node) -> &T {
                &self[node.0 as usize]
            }
        }

        impl<T> IndexMut<Node> for $container {
            #[inline]
            fn index_mut(&mut self, node: Node) -> &mut T {
                &mut self[node.0 as usize]
            }
        }
    };
}

index_by_node!([T]);
index_by_node!(Vec<T>);

/// One of the two players. As a number, and in files, Even is 0 and Odd is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Player {
    /// Wins a play whose deciding priority is even.
    Even = 0,
    /// Wins a play whose deciding priority is odd.
    Odd = 1,
}

impl Player {
    /// Even, then Odd.
    pub const BOTH: [Player; 2] = [Player::Even, Player::Odd];

    /// The player whom `priority` favours.
    #[inline]
    pub fn of_priority(priority: u32) -> Player {
        if priority & 1 == 0 { Player::Even } else { Player::Odd }
    }

    /// The other player.
    #[inline]
    pub fn opponent(self) -> Player {
        match self {
            Player::Even => Player::Odd,
            Player::Odd => Player::Even,
        }
    }
}

impl fmt::Display for Player {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Player::Even => "Even",
            Player::Odd => "Odd",
        })
    }
}
