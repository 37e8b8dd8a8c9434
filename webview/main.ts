import './styles/theme.css';
import './styles/page.css';
import './styles/sections.css';
import './styles/math.css';
import './styles/plots.css';
import { startPanel } from './panel';
import { startReport } from './report';

const embedded = document.getElementById('result');
if (embedded) startReport(embedded.textContent);
else startPanel();
