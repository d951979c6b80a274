//! The shape of the source.

/// Each module, and all that it may import from.
const LAYERS: [(&str, &str); 8] = [
    ("weights", ""),
    ("rotation", ""),
    ("curve", "rotation"),
    ("scene", "weights rotation curve"),
    ("formats", "weights rotation curve scene"),
    ("render", "weights rotation curve scene"),
    ("compare", "weights rotation curve scene formats render"),
    ("viewer", "weights rotation curve scene formats render compare cli"),
];

#[test]
fn imports_run_one_way() {
    let modules = || LAYERS.into_iter().map(|(module, _)| module).chain(["cli"]);
    for (module, allowed) in LAYERS {
        let files = walkdir::WalkDir::new(format!("{}/src/{module}", env!("CARGO_MANIFEST_DIR")));
        for file in files.into_iter().map(Result::unwrap).filter(|it| it.path().extension() == Some("rs".as_ref())) {
            let text = std::fs::read_to_string(file.path()).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<String>();
            for path in code.split("crate::").skip(1) {
                let group = path.strip_prefix('{').and_then(|rest| rest.split('}').next());
                let items = group.map_or(vec![path], |group| group.split(',').collect());
                let names = items.into_iter().filter_map(|item| item.trim().split(|c: char| !c.is_alphabetic()).next());
                for used in names.filter(|name| *name != module && modules().any(|known| known == *name)) {
                    assert!(allowed.contains(used), "{} imports {used}", file.path().display());
                }
            }
        }
    }
}
