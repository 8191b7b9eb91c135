import java.io.File;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/**
 * Reason FACTORY MODE IN OUT [IN OUT ...]: classifies each IN with an OWL API reasoner and writes rows to OUT.
 *
 * <p>"direct" writes only the taxonomy and direct types, the least that a user of the reasoner would ask for. "classes"
 * reads functional syntax, and writes every subsumption and the seconds of reasoning. "all" writes every subsumption,
 * type and link. Except with "direct", an input that the reasoner refuses gets the row "refused" with the reason.
 */
public class Reason {
    enum Mode { direct, classes, all }

    public static void main(String[] arguments) throws Exception {
        var factory = (OWLReasonerFactory) Class.forName(arguments[0]).getConstructor().newInstance();
        var mode = Mode.valueOf(arguments[1]);
        for (int next = 2; next < arguments.length; next += 2) {
            try (var rows = new PrintWriter(arguments[next + 1], StandardCharsets.UTF_8)) {
                try {
                    var ontology = load(new File(arguments[next]), mode);
                    var limit = mode == Mode.all ? new SimpleConfiguration(5000) : new SimpleConfiguration();
                    long start = System.nanoTime();
                    write(ontology, factory.createReasoner(ontology, limit), mode, rows);
                    if (mode == Mode.classes) rows.println("seconds\t" + (System.nanoTime() - start) / 1e9);
                } catch (RuntimeException | OWLOntologyCreationException refusal) {
                    if (mode == Mode.direct) throw refusal;
                    String reason = refusal.getClass().getSimpleName() + ": " + refusal.getMessage();
                    rows.println("refused\t" + reason.replaceAll("\\s+", " "));
                }
            }
        }
        System.exit(0);
    }

    static OWLOntology load(File file, Mode mode) throws OWLOntologyCreationException {
        // Left to guess, the OWL API tries every parser, and a lenient one could misread what the right one refused.
        var format = mode == Mode.classes ? new FunctionalSyntaxDocumentFormat() : null;
        var source = new FileDocumentSource(file, format, null);
        return OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(source);
    }

    static void write(OWLOntology ontology, OWLReasoner reasoner, Mode mode, PrintWriter rows) {
        boolean direct = mode == Mode.direct;
        if (!reasoner.isConsistent()) {
            rows.println("inconsistent");
            return;
        }
        reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
        var empty = reasoner.getUnsatisfiableClasses();
        for (OWLClass named : ontology.getClassesInSignature(true)) {
            if (empty.contains(named)) {
                row(rows, "unsatisfiable", named);
                continue;
            }
            for (OWLClass same : reasoner.getEquivalentClasses(named)) {
                if (!same.equals(named)) row(rows, "subclass", named, same);
            }
            for (OWLClass above : reasoner.getSuperClasses(named, direct).getFlattened()) {
                row(rows, "subclass", named, above);
            }
        }
        if (mode == Mode.classes) return;
        for (OWLNamedIndividual subject : ontology.getIndividualsInSignature(true)) {
            for (OWLClass type : reasoner.getTypes(subject, direct).getFlattened()) row(rows, "instance", subject, type);
            if (direct) continue;
            var data = ontology.getOWLOntologyManager().getOWLDataFactory();
            for (OWLObjectProperty property : ontology.getObjectPropertiesInSignature(true)) {
                // Each link is put as a question of satisfiability, the service that reasoners test best.
                for (OWLNamedIndividual object : ontology.getIndividualsInSignature(true)) {
                    var lacking = data.getOWLObjectIntersectionOf(
                        data.getOWLObjectOneOf(subject),
                        data.getOWLObjectComplementOf(data.getOWLObjectHasValue(property, object)));
                    if (!reasoner.isSatisfiable(lacking)) row(rows, "link", subject, property, object);
                }
            }
        }
    }

    static void row(PrintWriter rows, String kind, OWLEntity... entities) {
        var line = new StringBuilder(kind);
        for (OWLEntity entity : entities) {
            if (entity.isBuiltIn()) return;
            line.append('\t').append(entity.getIRI());
        }
        rows.println(line);
    }
}
