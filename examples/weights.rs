//! Weighs a point in a triangle once, and applies the weights to two kinds of value.

use baryscope::glam::{dvec2, vec3};
use baryscope::weights::triangle;

fn main() {
    let corners = [dvec2(0.0, 0.0), dvec2(4.0, 0.0), dvec2(0.0, 4.0)];
    let weights = triangle(corners, dvec2(1.0, 2.0)).expect("the corners do not lie on one line");
    println!("weights {:?}, {:?}", weights.to_array(), weights.containment(1e-9));
    println!("height  {}", weights.apply([10.0, 20.0, 30.0]));
    println!("colour  {}", weights.apply([vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), vec3(0.0, 0.0, 1.0)]));
}
