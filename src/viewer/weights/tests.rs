use super::*;
use crate::viewer::tab_files::wait;

fn open(text: &str) -> (WeightsTab, crate::Result<Vec<String>>) {
    let (folder, mut tab) = (tempfile::tempdir().unwrap(), WeightsTab::new(&egui::Context::default()));
    std::fs::write(folder.path().join("samples.csv"), text).unwrap();
    tab.open(folder.path().join("samples.csv"));
    let outcome = wait(|| tab.next_news());
    (tab, outcome)
}

fn saved(tab: &mut WeightsTab) -> crate::Result<String> {
    let folder = tempfile::tempdir().unwrap();
    tab.save(folder.path().join("saved.csv"));
    wait(|| tab.next_news())?;
    Ok(std::fs::read_to_string(folder.path().join("saved.csv")).unwrap())
}

fn figure(tab: &mut WeightsTab) -> &mut Figure {
    &mut tab.boards[tab.kind as usize].figure
}

#[test]
fn saved_table_keeps_its_other_columns_its_comments_and_its_digits() {
    let head = "# survey\nid,x,y,depth,name\n";
    let rows = "1,500000.123456,10.0,1.50,\"a, b\"\n2,500100,20,2,c\n3,500200,90,3,d\n4,500100,20,4,e\n";
    let (mut tab, warnings) = open(&format!("{head}{rows}"));
    let warnings = warnings.unwrap().join("\n");
    assert!(warnings.contains("depth") && warnings.contains("lines 4 and 6"), "{warnings}");
    assert_eq!(figure(&mut tab).sites[1].value, 3.0);
    egui::Context::default().run_ui(Default::default(), |ui| tab.show_sidebar(ui)).textures_delta.clear();
    assert!(!tab.has_unsaved_work());

    let figure = figure(&mut tab);
    figure.sites[0].value = 7.0;
    figure.sites[1].point.y = 25.0;
    figure.remove(2);
    figure.add(dvec2(500050.0, 0.5));
    tab.turn_to(Kind::Quad);
    assert!(tab.has_unsaved_work());
    tab.turn_to_unsaved_work();
    let rows = "1,500000.123456,10.0,7,\"a, b\"\n2,500100,25,2,c\n4,500100,25,4,e\n,500050,0.5,5,\n";
    assert_eq!(saved(&mut tab).unwrap(), format!("{head}{rows}"));
    assert!(!tab.has_unsaved_work());
}

#[test]
fn thinned_table_says_so_and_is_saved_whole() {
    let text: String = (0..5000).map(|row| format!("{} {} {row}\n", row % 70, row / 70)).collect();
    let (mut tab, warnings) = open(&text);
    assert!(warnings.unwrap()[0].contains("2000 of the 5000"));
    figure(&mut tab).remove(0);
    assert_eq!(saved(&mut tab).unwrap(), text.strip_prefix("0 0 0\n").unwrap());
}

#[test]
fn row_that_cannot_be_rewritten_fails_the_save() {
    let (mut tab, _) = open("x,y,value,remark\n0,0,1,a\n1,0,2,\"b\nc\"\n0,1,3,d\n");
    figure(&mut tab).remove(1);
    assert!(saved(&mut tab).unwrap_err().to_string().contains("goes on in the next line"));
    assert!(tab.has_unsaved_work());
}

#[test]
fn every_figure_opens_as_it_was_saved() {
    for &kind in Kind::ALL {
        let mut first = WeightsTab::new(&egui::Context::default());
        first.turn_to(kind);
        let (mut tab, _) = open(&saved(&mut first).unwrap());
        let numbers = |site: &Site| (site.point, site.value, site.w);
        assert!(
            tab.kind == kind
                && figure(&mut tab).sites.iter().map(numbers).eq(Figure::new(kind).sites.iter().map(numbers))
        );
    }
}
