//! Places the nodes of a small game for a picture, with the force simulation of fjadra, a port of d3-force.

use fjadra::{Collide, Link, ManyBody, PositionX, PositionY, SimulationBuilder};

use crate::game::Game;
use crate::support::random::SplitMix;

/// Lengths are in the units of the returned points, in which a node is drawn with a radius of about 17.
const EDGE_LENGTH: f64 = 75.0;
const LEAST_DISTANCE: f64 = 64.0;
/// A simulation can end with many crossing edges. So a game with few edges is simulated from several random
/// starts, and the layout with the fewest crossings is kept.
const MOST_STARTS: usize = 24;
const EDGES_IN_ALL_STARTS: usize = 1200;

type Point = [f64; 2];

/// A point for each node, such that the least coordinates are 0 and the picture's long side is horizontal.
/// The same game always gets the same points.
pub fn place(game: &Game) -> Vec<Point> {
    let mut links: Vec<(usize, usize)> = Vec::new();
    for from in game.nodes() {
        let others = game.successors(from).iter().filter(|&&to| to != from);
        links.extend(others.map(|&to| (from.min(to).index(), from.max(to).index())));
    }
    links.sort_unstable();
    links.dedup();
    let starts = (EDGES_IN_ALL_STARTS / links.len().max(game.node_count()).max(1)).clamp(1, MOST_STARTS);
    let layouts = (0..starts as u64).map(|seed| simulate(game.node_count(), &links, seed));
    let best = layouts.min_by_key(|points| if starts > 1 { crossings(points, &links) } else { 0 });
    laid_flat(best.unwrap_or_default())
}

fn simulate(node_count: usize, links: &[(usize, usize)], seed: u64) -> Vec<Point> {
    if node_count < 2 {
        return vec![[0.0; 2]; node_count];
    }
    let mut random = SplitMix::new(seed);
    let side = EDGE_LENGTH * (node_count as f64).sqrt();
    let mut coordinate = || side * (f64::from(random.below(1 << 20)) / f64::from(1 << 20) - 0.5);
    let starts: Vec<Point> = (0..node_count).map(|_| [coordinate(), coordinate()]).collect();
    let mut simulation = SimulationBuilder::new()
        .build(starts)
        .add_force("edges", Link::new(links.iter().copied()).distance(EDGE_LENGTH).iterations(2))
        .add_force("repulsion", ManyBody::new().strength(-250.0))
        .add_force("overlap", Collide::new().radius(|_| LEAST_DISTANCE / 2.0).iterations(2))
        // Without these, parts that no edge joins would drift apart.
        .add_force("across", PositionX::new().strength(0.02))
        .add_force("down", PositionY::new().strength(0.04));
    simulation.step();
    simulation.positions().collect()
}

fn crossings(points: &[Point], links: &[(usize, usize)]) -> usize {
    let side = |(from, to): (usize, usize), node: usize| {
        let [[ax, ay], [bx, by], [x, y]] = [from, to, node].map(|node| points[node]);
        (bx - ax) * (y - ay) - (by - ay) * (x - ax)
    };
    let parts = |line, (from, to)| side(line, from) * side(line, to) < 0.0;
    let pairs = links
        .iter()
        .enumerate()
        .flat_map(|(position, &one)| links[..position].iter().map(move |&other| (one, other)));
    pairs.filter(|&(one, other)| parts(one, other) && parts(other, one)).count()
}

/// Turns the principal axis of the points to the horizontal, and moves the corner of their bounding box to
/// the origin.
fn laid_flat(mut points: Vec<Point>) -> Vec<Point> {
    let centre = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let moment = |one: usize, other: usize| -> f64 {
        points.iter().map(|point| (point[one] - centre[one]) * (point[other] - centre[other])).sum()
    };
    let (sine, cosine) = ((2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1)) / 2.0).sin_cos();
    for [x, y] in &mut points {
        (*x, *y) = (*x * cosine + *y * sine, *y * cosine - *x * sine);
    }
    let corner = [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min));
    points.iter().map(|point| [0, 1].map(|axis| (point[axis] - corner[axis]).round())).collect()
}
