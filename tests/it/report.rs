//! The HTML report, used in a real browser.

mod browser;

use baryscope::compare::GoldenTests;
use baryscope::formats::write_image;
use baryscope::scene::Image;
use browser::Browser;
use serde_json::{Value, json};

const NAME: &str = "z<img src=x onerror=\"document.title='ran'\"><script>&amp;'\u{1b}";
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];

fn texts(browser: &mut Browser, selector: &str) -> Value {
    browser.evaluate(&format!("[...document.querySelectorAll('{selector}')].map(node => node.textContent)"))
}

/// The colour on the screen at these fractions of the first stage.
fn seen(browser: &mut Browser, fractions: [f64; 2]) -> [u8; 4] {
    let [x, y] = browser.point(".stage", fractions);
    browser.screenshot().pixel(x as u32, y as u32)
}

#[test]
#[ignore = "needs Chromium"]
fn wipe_and_zoom_work_and_names_stay_text() {
    // Both scenes are blue. One golden is red, but for a green pixel and a nearly transparent one.
    let folder = tempfile::tempdir().unwrap();
    let wrong = |x, y| match [x, y] {
        [100, 60] => GREEN,
        [101, 62] => [201, 99, 7, 3],
        _ => RED,
    };
    for (name, golden) in [("a", Image::from_fn(200, 150, |_, _| BLUE)), (NAME, Image::from_fn(200, 150, wrong))] {
        std::fs::write(folder.path().join(format!("{name}.toml")), "size = [200, 150]\nbackground = [0, 0, 1]")
            .unwrap();
        write_image(&golden.unwrap(), folder.path().join(format!("{name}.png"))).unwrap();
    }
    let page = folder.path().join("report.html");
    let tests =
        GoldenTests::new(folder.path()).cpu_only().with_differences(folder.path().join("out")).with_report(&page);
    assert!(!tests.run().unwrap().passed());

    let browser = &mut Browser::open(&page);
    assert_eq!(texts(browser, "summary h2"), json!([NAME.replace('\u{1b}', r"\u{1b}"), "a"]));
    assert_eq!(texts(browser, "summary .badge"), json!(["failed", "passed"]));
    let foreign =
        "[...document.querySelectorAll('[src], [href]')].filter(node => !node.src?.startsWith('data:')).length";
    assert_eq!(
        browser.evaluate(&format!("[document.title == 'ran', document.scripts.length, {foreign}]")),
        json!([false, 1, 0])
    );

    assert_eq!([seen(browser, [0.3, 0.2]), seen(browser, [0.7, 0.2])], [RED, BLUE]);
    let (from, to) = (browser.point(".divider", [0.5, 0.5]), browser.point(".stage", [0.1, 0.5]));
    browser.drag(from, to);
    assert_eq!(seen(browser, [0.3, 0.2]), BLUE);
    browser.click(".wipe", [0.99, 0.5]);
    assert_eq!(seen(browser, [0.7, 0.2]), RED);

    // The green pixel is dragged to the middle. At the greatest zoom it is a square of 64, with sharp sides.
    let (from, to) = (browser.point(".side img", [100.5 / 200.0, 60.5 / 150.0]), browser.point(".stage", [0.5, 0.5]));
    browser.drag(from, to);
    browser.click(".zoom", [0.99, 0.5]);
    assert_eq!(texts(browser, "[open] .scale"), json!(["64×"]));
    let translucent = browser.point(".side img", [101.5 / 200.0, 62.5 / 150.0]);
    browser.hover(translucent);
    assert_eq!(
        texts(browser, "[open] .readout dd"),
        json!(["101, 62", "201, 99, 7, 3", "0, 0, 255, 255", "unexplained", "0–1, 0–1, 254–255, 254–255"])
    );
    assert_eq!(browser.screenshot().pixels().iter().filter(|&&pixel| pixel == GREEN).count(), 64 * 64);

    browser.click(".fit", [0.5, 0.5]);
    assert!(browser.screenshot().pixels().iter().filter(|&&pixel| pixel == GREEN).count() <= 16);
    browser.click(".worst", [0.5, 0.5]);
    assert_eq!(texts(browser, "[open] .place, [open] .scale"), json!(["24×", "0, 0"]));
}
